format: 1
title: Countershaft of a five-speed van gearbox (illustrative geometry)
number: GB-SR-001
revision: A
date: 2026-12-18
