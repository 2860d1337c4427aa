"""From Documents to findings: specs, comparisons, suites and diagnosis."""
