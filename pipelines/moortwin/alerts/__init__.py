"""The kinds of alert, and how they are judged: live, and over a whole campaign."""
