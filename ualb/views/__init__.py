"""One balance as text, picture or page, and what all reports share."""
