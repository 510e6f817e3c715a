"""The stage on which a lesson is played: its text and question, beside the plots that the step names."""
