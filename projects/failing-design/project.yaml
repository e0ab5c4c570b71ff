# This project fails on purpose: it shows what a failing check and an override look like.
format: 1
title: Turbopump parts that fail their checks
number: RE-SR-002
revision: A
date: 2026-12-18
