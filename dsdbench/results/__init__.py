"""What comes back: summaries, exports, plots and certificates."""
