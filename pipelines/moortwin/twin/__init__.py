"""The engine: the twin of one floater, which touches no file, clock or socket."""
