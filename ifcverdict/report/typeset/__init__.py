"""Typesets a formula's tree once, as boxes that `mathml` and `omml` write out."""
