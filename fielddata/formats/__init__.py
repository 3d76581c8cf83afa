"""What each maker's or service's files have of their own."""
