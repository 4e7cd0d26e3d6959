apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa
  labels:
    app.kubernetes.io/name: hgsa
spec:
  # No `replicas`: the autoscaler owns that number.
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa
  # Paces a rollout, so that few old pods wait out their preStop pause at once.
  minReadySeconds: 30
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hgsa
    spec:
      automountServiceAccountToken: false
      # Service links would put HGSA_* variables of their own among the settings.
      enableServiceLinks: false
      # The preStop pause, HGSA_SHUTDOWN_GRACE, 5 s to send the last results, and 5 s to spare.
      terminationGracePeriodSeconds: 95
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: hgsa
      containers:
        - name: server
          image: hgsa:0.3.1
          envFrom:
            - configMapRef:
                name: hgsa-settings
          ports:
            - name: grpc
              containerPort: 50051
            - name: metrics
              containerPort: 9464
          resources:
            # The CPU limit sets the number of solver threads. Keep it whole, and equal to the
            # request: a solve that is throttled still ends on time, but with a longer schedule.
            requests:
              cpu: "2"
              memory: 4Gi
            limits:
              cpu: "2"
              memory: 4Gi
          # HTTP probes, because a gRPC probe cannot pass once TLS is on.
          startupProbe:
            httpGet:
              path: /readyz
              port: metrics
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet:
              path: /readyz
              port: metrics
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet:
              path: /healthz
              port: metrics
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Keeps serving until no client knows the pod. gRPC looks a name up again at most every
            # 30 s, DNS may cache the answer for as long, and 5 s are for the endpoints to change.
            # If your DNS caches for longer, add the difference here and to the grace period.
            preStop:
              sleep:
                seconds: 65
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
