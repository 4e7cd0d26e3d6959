"""A visitor's files, the options that go with them, and the questions that they raise."""
