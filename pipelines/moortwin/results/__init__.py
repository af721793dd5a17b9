"""What the engine gives back, and its assessment against the allowances."""
