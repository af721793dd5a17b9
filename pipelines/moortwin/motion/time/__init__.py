"""Times, dates and calendars."""
