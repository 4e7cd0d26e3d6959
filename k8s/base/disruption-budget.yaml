apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hgsa
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa
