"""Tables, figures, the scorecard and disclosure control."""
