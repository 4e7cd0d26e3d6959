# A dashboard that shows the solves of every replica. It has no login, so only
# `kubectl port-forward` reaches it. List it before `token`, `tls` and `mutual-tls`.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - deployment.yaml
  - network-policy.yaml
configMapGenerator:
  - name: hgsa-settings
    behavior: merge
    literals:
      # Whoever may solve may then also watch the orders of every other caller.
      - HGSA_ALLOW_WATCH=true
