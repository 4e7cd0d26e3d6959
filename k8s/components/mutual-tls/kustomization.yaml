# After `tls`: demands a client certificate signed by ca.crt in the Secret hgsa-tls.
# Not for use with Envoy, which has no client certificate and would be refused.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: hgsa-settings
    behavior: merge
    literals:
      - HGSA_TLS_CLIENT_CA=/etc/hgsa/tls/ca.crt
patches:
  # This applies if `dashboard` is listed earlier.
  - target: {kind: Deployment, name: hgsa-dashboard}
    path: dashboard.yaml
