apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: hgsa
spec:
  # Gives job="hgsa", which the alerts and the dashboard select.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa
      app.kubernetes.io/component: replicas
  endpoints:
    - port: metrics
      path: /metrics
      interval: 10s
---
# It finds nothing unless the `envoy` component is used too.
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: hgsa-envoy
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa-envoy
      app.kubernetes.io/component: metrics
  endpoints:
    - port: metrics
      path: /stats/prometheus
      interval: 10s
