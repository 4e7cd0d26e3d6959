apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: hgsa
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: hgsa
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # A lone solve uses all of a pod's CPU, so this is the share of the time that a pod is busy.
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
  behavior:
    # Slowly, since removing a pod interrupts its long solves.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
