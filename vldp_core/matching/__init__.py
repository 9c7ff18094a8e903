"""Matching what people type or save to labels and numbers, however it is spelt."""
