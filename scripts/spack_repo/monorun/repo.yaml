repo:
  namespace: monorun
  api: v2.0
