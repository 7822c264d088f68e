"""`make bench`: each measure of speed or memory beside its baseline, in one run."""
