"""Line models: from fairlead positions to the force along a line."""
