"""NMEA 0183: from a receiver's sentences to records of position and attitude."""
