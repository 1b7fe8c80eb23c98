"""Running a program over many files."""
