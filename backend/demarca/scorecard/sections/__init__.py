"""One file for each section of a scorecard. Each writes its figures on a `Sheet`."""
