"""Making a site file from another program's description of a mooring."""
