"""Lines that hang as they would at rest: the elastic catenary."""
