format: 1
title: Соединения топливных магистралей
number: PL-SR-001
revision: A
date: 2026-12-18
units: technical
language: ru
