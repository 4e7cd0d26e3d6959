# Envoy in front of the replicas, at hgsa-envoy:8080, for gRPC and gRPC-Web.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - deployment.yaml
  - networking.yaml
configMapGenerator:
  - name: hgsa-envoy
    files:
      - envoy.yaml
