# Scales on running solves, which tell one solve in a pod from four, as CPU use cannot.
# It needs `monitoring`, and prometheus-adapter with the rule in adapter-values.yaml.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target:
      kind: HorizontalPodAutoscaler
      name: hgsa
    # Beside the CPU target, which still scales up if the adapter is down.
    patch: |
      - op: add
        path: /spec/metrics/-
        value:
          type: Pods
          pods:
            metric:
              name: hgsa_solver_load
            target:
              type: AverageValue
              averageValue: 800m
