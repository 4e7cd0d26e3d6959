apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa-dashboard
  labels:
    app.kubernetes.io/name: hgsa-dashboard
spec:
  # A page must come back to the process that holds its plans.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hgsa-dashboard
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hgsa-dashboard
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: dashboard
          image: hgsa:0.3.1
          command: [hgsa, dashboard]
          args:
            # Loopback keeps it closed even in a cluster that ignores network policies.
            - --listen=127.0.0.1:8050
            - --server=hgsa-headless:50051
            - --watch-only
          ports:
            - name: http
              containerPort: 8050
          resources:
            requests:
              cpu: 200m
              memory: 512Mi
            limits:
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            # A workbook is put together here before it is downloaded.
            - name: scratch
              mountPath: /tmp
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 1Gi}
