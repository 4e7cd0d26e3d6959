apiVersion: v1
kind: Service
metadata:
  name: hgsa-envoy
  labels:
    app.kubernetes.io/name: hgsa-envoy
spec:
  selector:
    app.kubernetes.io/name: hgsa-envoy
  ports:
    - name: grpc
      port: 8080
      targetPort: grpc
---
# For Prometheus. It is a Service of its own, so that exposing the first does not expose this port.
apiVersion: v1
kind: Service
metadata:
  name: hgsa-envoy-metrics
  labels:
    app.kubernetes.io/name: hgsa-envoy
    app.kubernetes.io/component: metrics
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: hgsa-envoy
  ports:
    - name: metrics
      port: 9901
      targetPort: metrics
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hgsa-envoy
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: hgsa-envoy
  policyTypes: [Ingress, Egress]
  ingress:
    - ports:
        - port: grpc
      from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels: {hgsa-client: "true"}
    - ports:
        - port: metrics
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
  egress:
    - ports:
        - port: grpc
      to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: hgsa
    # DNS, to find the replicas.
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
