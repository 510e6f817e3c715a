"""Stage 4: convert each column to numbers, dates, durations or text."""
