"""The stage on which a lesson is played: its words and question, beside the plots that the step names."""
