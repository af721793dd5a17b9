"""The command line and the services that drive the moortwin library."""
