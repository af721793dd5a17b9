"""Running sums of a floater's records and samples, whose size does not grow with the campaign."""
