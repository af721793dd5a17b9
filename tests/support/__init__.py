"""What several test files share: builders of synthetic inputs, and servers."""
