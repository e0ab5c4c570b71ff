format: 1
title: Propellant line joints
number: PL-SR-001
revision: A
date: 2026-12-18
units: technical
