format: 1
title: Feed system design study (illustrative data)
number: FS-SR-001
revision: A
date: 2026-12-18
organisation: Illustrative Propulsion Works
notes: |
  This report shows a sheet of the engineer's own, and the four kinds of study. It asks:

  1. How hot may the liner run, and how many starts does it take?
  2. Which input matters most to the feed pipe, and how likely is it to fall short?
