"""Views of a program for the people who review it."""
