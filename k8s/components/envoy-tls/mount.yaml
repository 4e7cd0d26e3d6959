apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa-envoy
spec:
  template:
    spec:
      containers:
        - name: envoy
          volumeMounts:
            - name: tls
              mountPath: /etc/hgsa/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: hgsa-tls
