"""What spans the papers."""

add_rule("scorecard", mem_mb=500)
add_rule("report", mem_mb=1000)
