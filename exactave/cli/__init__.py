"""The command line. It imports the numerical code only once a command runs."""
