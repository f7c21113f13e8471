"""Steps that span the papers: the scorecard, the report and the export."""
