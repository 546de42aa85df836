"""What can be attacked: our summaries, other libraries' sketches, and textbook baselines."""
