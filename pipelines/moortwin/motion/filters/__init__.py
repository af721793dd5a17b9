"""Taking the sensor's noise out of the records that count."""
