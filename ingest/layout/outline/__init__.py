"""The paragraph outline: a stack of open headings, moved by each title, paragraph number and row group."""
