# After `dashboard`: opens it, at hgsa-dashboard:8050, to a proxy that makes its visitors log in.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - service.yaml
patches:
  - target: {kind: Deployment, name: hgsa-dashboard}
    patch: |
      - op: replace
        path: /spec/template/spec/containers/0/args/0
        value: --listen=[::]:8050
      # The name under which the proxy serves the page.
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --allow-host=hgsa.example.com
      - op: add
        path: /spec/template/spec/containers/0/readinessProbe
        value:
          httpGet: {path: /, port: http}
  - target: {kind: NetworkPolicy, name: hgsa-dashboard}
    patch: |
      - op: add
        path: /spec/ingress
        value:
          - ports:
              - port: http
            from:
              - namespaceSelector:
                  matchLabels: {hgsa-dashboard-proxy: "true"}
