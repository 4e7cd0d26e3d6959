# One stable address. It pins each connection, and so all of a client's calls, to one pod.
apiVersion: v1
kind: Service
metadata:
  name: hgsa
  labels:
    app.kubernetes.io/name: hgsa
spec:
  selector:
    app.kubernetes.io/name: hgsa
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: grpc
---
# Resolves to every ready pod, for clients and proxies that spread their calls.
apiVersion: v1
kind: Service
metadata:
  name: hgsa-headless
  labels:
    app.kubernetes.io/name: hgsa
    app.kubernetes.io/component: replicas
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: hgsa
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
      appProtocol: grpc
    - name: metrics
      port: 9464
      targetPort: metrics
