"""What keeps a run within its limits of time and size, and the user's files whole."""
