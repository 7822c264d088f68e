"""Each format in, one form out: lines of placed cells."""
