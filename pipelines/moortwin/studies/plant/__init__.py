"""Fender-moored floating bodies in waves and wind, by Cummins' equation. After Ikeno and Kashima."""
