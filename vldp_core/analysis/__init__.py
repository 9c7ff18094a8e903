"""What a user asks of results: the options, and the weights and candidates that they name."""
