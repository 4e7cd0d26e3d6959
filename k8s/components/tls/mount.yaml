apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa
spec:
  template:
    spec:
      containers:
        - name: server
          volumeMounts:
            - name: tls
              mountPath: /etc/hgsa/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: hgsa-tls
