"""What a table or a page adds to an answer: an open door, and places that are as good."""
