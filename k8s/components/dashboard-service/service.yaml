apiVersion: v1
kind: Service
metadata:
  name: hgsa-dashboard
  labels:
    app.kubernetes.io/name: hgsa-dashboard
spec:
  selector:
    app.kubernetes.io/name: hgsa-dashboard
  ports:
    - name: http
      port: 8050
      targetPort: http
