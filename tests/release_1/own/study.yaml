model: toy.py:TOY
grid:
  x: {from: 0, to: 4, step: 1}
