"""The PDF: WeasyPrint lays out each chapter, we draw the formulas, and pypdf binds the chapters."""
