format: 1
title: Fatigue of a test rig (illustrative data)
number: TR-SR-001
revision: A
date: 2026-12-18
