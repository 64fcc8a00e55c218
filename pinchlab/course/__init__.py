"""Looking after the course's notebooks."""
