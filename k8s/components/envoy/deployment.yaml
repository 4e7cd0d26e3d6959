apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa-envoy
  labels:
    app.kubernetes.io/name: hgsa-envoy
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa-envoy
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hgsa-envoy
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 70
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: hgsa-envoy
      containers:
        - name: envoy
          image: envoyproxy/envoy:distroless-v1.40.2
          args: [--config-path, /etc/envoy/envoy.yaml, --concurrency, "1", --disable-hot-restart]
          ports:
            - name: grpc
              containerPort: 8080
            - name: metrics
              containerPort: 9901
          resources:
            requests:
              cpu: 200m
              memory: 256Mi
            limits:
              # Above max_heap_size_bytes in envoy.yaml.
              memory: 1Gi
          readinessProbe:
            httpGet:
              path: /ready
              port: metrics
            periodSeconds: 5
          livenessProbe:
            tcpSocket:
              port: metrics
          lifecycle:
            # Envoy drops its streams on SIGTERM. Callers move on within max_connection_duration,
            # and the rest of this pause lets their last solves end.
            preStop:
              sleep:
                seconds: 65
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: config
              mountPath: /etc/envoy
              readOnly: true
      volumes:
        - name: config
          configMap:
            name: hgsa-envoy
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hgsa-envoy
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa-envoy
