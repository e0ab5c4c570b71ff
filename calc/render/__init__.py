"""From sheets to what people read: typeset formulas, figures, the PDF and the site."""
