apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hgsa-dashboard
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: hgsa-dashboard
  # Ingress with no rule: nothing may call it.
  policyTypes: [Ingress, Egress]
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
