"""What spans the papers: the catalogue of rules, sweeps, the report, the scorecard and the export."""
