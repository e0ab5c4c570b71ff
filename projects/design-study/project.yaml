format: 1
title: Feed system design study (illustrative data)
number: FS-SR-001
revision: A
date: 2026-12-18
organisation: Illustrative Propulsion Works
notes: |
  This report shows a sheet of the engineer's own, and the four kinds of study. It asks:

  1. How many starts does the liner take, and how likely is it to fall short?
  2. How thin may the feed pipe be, and which input matters most?
