"""The work of `Promise` and `WhatIf`."""
